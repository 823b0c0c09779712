await Bun.write(`${import.meta.dir}/ran`, '')
Bun.serve({ hostname: '127.0.0.1', port: process.env.PORT ?? 0, fetch: () => new Response('A private tool') })
