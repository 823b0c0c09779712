// The layout of a backup, which `backup` writes and `nose restore` reads: a gzipped tar archive.
//
//   nose-backup.json   {"version": 1, "created": …}, first
//   projects/…         NOSE_DIR
//   state/…            the parts of NOSE_STATE that are the owner's
//   end                empty, last

export const BACKUP_VERSION = 1
export const BACKUP_HEADER = 'nose-backup.json'
export const BACKUP_END = 'end'

/** What a backup may put into NOSE_STATE. */
export const BACKED_UP_STATE =
  /^(?:projects\/.+|shrimp\/(?:games(?:\/.+)?|history\.v1\.jsonl)|gateway\/password\.json|tunnel\/(?:relay\.json|key|key\.pub|known_hosts)|shares\/shares\.json)$/
