/** The C64's sixteen colours, in its own order. */
export const PALETTE: readonly string[] = [
  '#000000', // black
  '#ffffff', // white
  '#a8403a', // red
  '#75d6d6', // cyan
  '#a04cb0', // purple
  '#56ac4d', // green
  '#2e2484', // blue
  '#edf171', // yellow
  '#c0702c', // orange
  '#66440c', // brown
  '#e8837c', // light red
  '#4a4a4a', // dark grey
  '#808080', // grey
  '#a9ff9f', // light green
  '#7c70da', // light blue
  '#b8b8b8', // light grey
]
