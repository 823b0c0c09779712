declare module '*/game.css' {
  const text: string
  export default text
}
