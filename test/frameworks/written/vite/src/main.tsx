import { lazy, StrictMode, Suspense } from 'react'
import { createRoot } from 'react-dom/client'
import { BrowserRouter, Link, Route, Routes } from 'react-router'
import './index.css'
import App from './App.tsx'

const Planet = lazy(() => import('./Planet.tsx'))

createRoot(document.getElementById('root')!).render(
  <StrictMode>
    <BrowserRouter>
      <Link to="/planets/pluto">Visit Pluto</Link>
      <Suspense>
        <Routes>
          <Route index element={<App />} />
          <Route path="planets/:name" element={<Planet />} />
        </Routes>
      </Suspense>
    </BrowserRouter>
  </StrictMode>,
)
