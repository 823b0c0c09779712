const list = document.querySelector('ul')
const live = new EventSource(`/live?after=${list.dataset.after}`)

// The server's JSX has escaped what the guest wrote.
live.onmessage = ({ data }) => list.insertAdjacentHTML('afterbegin', data)
