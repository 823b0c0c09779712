// What the service and the offline copy agree on.

/** On every answer for a project's games, which tells it from a relay's, a gate's or a later app's. */
export const GAME_HEADER = 'x-nose-game'

/** Lists the paths that an offline copy needs. */
export const FILE_LIST = '/files.json'
