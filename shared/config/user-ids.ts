// The user IDs that keep apps apart under Compose. The Dockerfile and docker-compose.yml name the first.

/** The user and group of the services. Every volume belongs to this group, and no app is in it. */
export const SERVICES_ID = 7000
/** Each app has one of these, which is remembered as the owner of its data folder. */
export const APP_IDS = { first: 20_000, last: 59_999 }
