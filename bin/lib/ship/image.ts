// The Dockerfile of a shipped app.

import { stampOf } from '../../../shared/base/files'
import { INSTALL_DIR } from '../../../shared/config/config'
import type { Plan } from './plan'

export const PORT = 3000

/** An allow-list, so that secrets and data are never sent to the builder. */
export const DOCKER_IGNORE = '*\n!app\n!runtime\n!state\n'

const FORGET_CACHE = 'rm -rf /root/.bun/install/cache'
const frozenIf = (isLocked: unknown): string => (isLocked ? ' --frozen-lockfile' : '')

export function dockerfileFor({ app, files, hasPackages, secrets, blanks }: Plan): string {
  const install = `RUN bun install${frozenIf(files.includes('bun.lock'))} && ${FORGET_CACHE}\n`
  const needed = Object.keys(secrets).join(' ')
  const empty = blanks.filter((name) => name !== 'PORT').map((name) => ` ${name}=""`)
  return `FROM oven/bun:${Bun.version}-slim
# For an app in another language, install its Debian packages here.
RUN ln -sf "$(command -v bun)" /usr/bin/node && install -d -o bun -g bun /data

WORKDIR /runtime
COPY runtime/package.json runtime/bun.loc[k] ./
# Without the packages that only Pluto's terminal and editor use.
RUN bun install${frozenIf(stampOf(`${INSTALL_DIR}/bun.lock`))} --production --ignore-scripts && ${FORGET_CACHE} \\
  && cd node_modules && rm -rf bun @oven typescript @typescript bun-types @codemirror @fontsource-variable/jetbrains-mono bare-*
COPY runtime .

WORKDIR /nose/${app}
COPY app .
${hasPackages ? install : ''}COPY --chown=bun:bun state /state/projects
# The app is not run as the owner of its files, whatever modes they arrived with.
RUN find /nose /runtime -name node_modules -prune -o ! -type l ! -perm -o+r -exec chmod a+rX {} + \\
  && install -d -o bun -g bun /state /state/projects /state/projects/${app} && ln -s /data /state/projects/${app}/data

WORKDIR /runtime
USER bun
ENV NOSE_APP=${app} NOSE_DIR=/nose NOSE_STATE=/state NODE_ENV=production PORT=${PORT}
# Names only. The values come from the engine.
ENV NOSE_NEEDS="${needed}"${empty.join('')}
EXPOSE ${PORT}
HEALTHCHECK --interval=3s --timeout=10s --start-period=90s CMD ["bun", "-e", "process.exit(+!(await fetch('http://127.0.0.1:' + process.env.PORT + '/.nose/alive', { proxy: false })).ok)"]
ENTRYPOINT []
CMD ["bun", "--no-env-file", "services/webapps/shipped/main.ts"]
`
}
