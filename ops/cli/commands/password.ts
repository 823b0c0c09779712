import { checkNewPassword, passwordSetting, setPassword } from '../../../shared/auth/login'
import { Problem } from '../../../shared/base/problem'
import { viaCompose } from '../compose'
import { askLine } from '../console'

export default async function (): Promise<void> {
  await viaCompose({ writes: true })
  const password = checkNewPassword(await askLine('New password:', true))
  if (process.stdin.isTTY && password !== (await askLine('Once more:', true)))
    throw new Problem('The two differ, so nothing was changed')
  await setPassword(password)
  console.log('The password is changed, and every browser is logged out.')
  if (await passwordSetting()) console.log('NOSE_PASSWORD is set, and will replace it at the next start.')
}
