// What the bundler gives for these: a style sheet's text, and a font's address.

declare module '*.css' {
  const text: string
  export default text
}

declare module '*.woff2' {
  const address: string
  export default address
}
