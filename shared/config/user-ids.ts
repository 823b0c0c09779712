// The user IDs that keep apps apart under Compose. The Dockerfile and docker-compose.yml repeat the services' ID.

/** The user and group of the services. Every volume belongs to this group, and no app is in it. */
export const SERVICES_ID = 7000
/** The range of apps' user IDs. An app's ID is recorded only as the owner of its data folder. */
export const APP_IDS = { first: 20_000, last: 59_999 }
