import { useParams } from 'react-router'

export default function Planet() {
  return <h1>This is {useParams().name}</h1>
}
