// The bundler adds this style sheet to the page.

declare module '*/player.css'
