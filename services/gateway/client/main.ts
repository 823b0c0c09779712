import { forgetToken } from './api'
import { answerFramedGates, enterApp } from './enter'
import { logIn } from './login'
import { createScreen } from './screen'
import { claimSession } from './session-id'
import { Terminal } from './terminal'

const screen = createScreen()
if (location.search.startsWith('?enter=')) await enterApp(screen)
else {
  const [sessionId] = await Promise.all([claimSession(), logIn(screen)])
  new Terminal(screen, sessionId)
  answerFramedGates()
}

// A logout in one tab is a logout in all.
window.addEventListener('storage', ({ key, newValue }) => key === 'token' && !newValue && forgetToken())
