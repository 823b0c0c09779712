import { testCases } from '../support/shrimp'

for (const file of new Bun.Glob('cases/*.txt').scanSync({ cwd: import.meta.dir, absolute: true }))
  testCases(file)
