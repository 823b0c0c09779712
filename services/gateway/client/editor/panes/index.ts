import { artPane } from './game/art-pane'
import { gamePane } from './game/game-pane'
import { logPane } from './log'
import { previewPane } from './preview'
import type { Pane, PaneContext } from './side-panel'

/** Every pane that the side panel can show, from the top down. */
export const PANES: ((context: PaneContext) => Pane)[] = [gamePane, artPane, previewPane, logPane]
