// What the owner is told about a shipped app, in the terminal and in the folder's README.

import type { Plan } from './plan'

/** What is put beside the image. */
export type Extras = { secrets: boolean; data: boolean }

export function notesOn(plan: Plan, extras: Extras): string[] {
  const { keepsData, replicas, start, databases } = plan
  const names = Object.keys(plan.secrets).join(', ')
  const notes = [
    plan.wasPrivate && 'It is private here, but OPEN there: the shipped app has no login.',
    keepsData &&
      `It gets one replica and a volume, because ${keepsData}, and replicas cannot share those files.`,
    keepsData &&
      (extras.data
        ? 'Its data is in data.tar.gz, which the first deploy puts into the volume.'
        : 'It will start with no data. To bring its data, ship it with data=true.'),
    keepsData && databases[0] && `Kept in the volume, and not in the image: ${databases.join(', ')}.`,
    replicas > 1 && `It gets ${replicas} replicas, and each has its own memory.`,
    plan.hasJobs && `Its jobs run once, in ${plan.timeZone} time.`,
    names &&
      (extras.secrets
        ? `secrets/ has the values of ${names}, so keep the folder private.`
        : `It needs a file in secrets/ for each of ${names}. To have them written, ship it with secrets=true.`),
    start?.kind === 'program' &&
      `It is started with "${start.command}". The image has Bun, also as node: add anything else in the Dockerfile.`,
    'On a machine with Docker, run in that folder: sh deploy',
  ]
  return notes.filter((note) => typeof note === 'string' && note !== '') as string[]
}

export const readmeFor = (plan: Plan, extras: Extras): string => `# ${plan.app}

Written by NOSE Pluto's \`ship\`. \`app/\` is the app, and \`runtime/\` is the part of Pluto that serves it.

${notesOn(plan, extras)
  .slice(0, -1)
  .map((note) => `- ${note}\n`)
  .join('')}- The app's folder is read-only. It can write to \`dataPath()\`, which is /data.

## With Docker Swarm

\`\`\`sh
docker swarm init   # once
sh deploy           # builds and starts it; run again, it updates
\`\`\`

\`deploy\` reads these from the environment, or from a file named \`settings\` beside it:

| Setting | Default | |
| --- | --- | --- |
| \`DOMAIN\` | none: plain HTTP | the name that Caddy gets a certificate for |
| \`HTTP_PORT\`, \`HTTPS_PORT\` | 80 and 443 | |
| \`REGISTRY\` | none | where to push the image, for a swarm of several machines |

## With Docker alone

\`\`\`sh
docker build -t ${plan.app} .
docker run --init -p 3000:3000${plan.keepsData ? ` -v ${plan.app}_data:/data` : ''}${Object.keys(plan.secrets)
  .map((name) => ` -e ${name}`)
  .join('')} ${plan.app}
\`\`\`

Behind a proxy, set \`NOSE_BEHIND_PROXY=1\`. In all copies but one, set \`NOSE_JOBS=off\`.
`
