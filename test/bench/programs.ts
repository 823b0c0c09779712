// The programs of the language benchmark, each written as its language's users would write it. `SIZE` stands
// for the size. Nushell gets `nuSize`, and its time is scaled by `work`, which is linear unless given.

export const PROGRAMS = [
  {
    name: 'calls',
    size: 34,
    nuSize: 23,
    work: (size) => 1.618034 ** size,
    shrimp: 'fib = fn n: if n < 2: n else: (fib (n - 1)) + (fib (n - 2)) end; fib SIZE',
    lua: `local function fib(n) if n < 2 then return n else return fib(n - 1) + fib(n - 2) end end
      print(fib(SIZE))`,
    python: `
def fib(n): return n if n < 2 else fib(n - 1) + fib(n - 2)
print(fib(SIZE))`,
    nu: 'def fib [n] { if $n < 2 { $n } else { (fib ($n - 1)) + (fib ($n - 2)) } }; fib SIZE',
  },
  {
    name: 'a top-level loop',
    size: 20_000_000,
    nuSize: 200_000,
    shrimp: `total = 0
      for i in (range 1 SIZE):
        if i % 3 = 0: total = total + i else: total = total - 1 end
      end
      total`,
    lua: `local total = 0
      for i = 1, SIZE do
        if i % 3 == 0 then total = total + i else total = total - 1 end
      end
      print(total)`,
    python: `
total = 0
for i in range(1, SIZE + 1):
    if i % 3 == 0: total += i
    else: total -= 1
print(total)`,
    nu: `mut total = 0
      for i in 1..SIZE { if $i mod 3 == 0 { $total += $i } else { $total -= 1 } }
      $total`,
  },
  {
    name: 'floating point',
    size: 500,
    nuSize: 40,
    work: (size) => size ** 2,
    shrimp: `escape = fn cx cy:
        x = 0; y = 0; n = 0
        while n < 100 and x * x + y * y <= 4:
          next = x * x - y * y + cx
          y = 2 * x * y + cy
          x = next
          n = n + 1
        end
        n
      end
      total = 0
      for row in (range 1 SIZE):
        for column in (range 1 SIZE):
          total = total + (escape (3 * column / SIZE - 2) (2 * row / SIZE - 1))
        end
      end
      total`,
    lua: `local function escape(cx, cy)
        local x, y, n = 0.0, 0.0, 0
        while n < 100 and x * x + y * y <= 4 do
          x, y = x * x - y * y + cx, 2 * x * y + cy
          n = n + 1
        end
        return n
      end
      local total = 0
      for row = 1, SIZE do
        for column = 1, SIZE do total = total + escape(3 * column / SIZE - 2, 2 * row / SIZE - 1) end
      end
      print(total)`,
    python: `
def escape(cx, cy):
    x, y, n = 0.0, 0.0, 0
    while n < 100 and x * x + y * y <= 4:
        x, y = x * x - y * y + cx, 2 * x * y + cy
        n += 1
    return n
steps = range(1, SIZE + 1)
print(sum(escape(3 * column / SIZE - 2, 2 * row / SIZE - 1) for row in steps for column in steps))`,
    nu: `def escape [cx, cy] {
        mut x = 0.0; mut y = 0.0; mut n = 0
        while $n < 100 and $x * $x + $y * $y <= 4 {
          let next = $x * $x - $y * $y + $cx
          $y = 2 * $x * $y + $cy
          $x = $next
          $n += 1
        }
        $n
      }
      mut total = 0
      for row in 1..SIZE {
        for column in 1..SIZE { $total += (escape (3 * $column / SIZE - 2) (2 * $row / SIZE - 1)) }
      }
      $total`,
  },
  {
    name: 'records',
    size: 2_000_000,
    nuSize: 50_000,
    shrimp: `move = fn ball:
        speed = if ball.x > 100 or ball.x < 0: 0 - ball.speed else: ball.speed end
        [x=(ball.x + speed / ball.mass) speed=speed mass=ball.mass]
      end
      ball = [x=0 speed=3 mass=4]
      far = 0
      for i in (range 1 SIZE):
        ball = move ball
        if ball.x / ball.mass > 10: far = far + 1 end
      end
      far`,
    lua: `local function move(ball)
        local speed = (ball.x > 100 or ball.x < 0) and -ball.speed or ball.speed
        return { x = ball.x + speed / ball.mass, speed = speed, mass = ball.mass }
      end
      local ball, far = { x = 0, speed = 3, mass = 4 }, 0
      for i = 1, SIZE do
        ball = move(ball)
        if ball.x / ball.mass > 10 then far = far + 1 end
      end
      print(far)`,
    python: `
def move(ball):
    speed = -ball['speed'] if ball['x'] > 100 or ball['x'] < 0 else ball['speed']
    return {'x': ball['x'] + speed / ball['mass'], 'speed': speed, 'mass': ball['mass']}
ball, far = {'x': 0, 'speed': 3, 'mass': 4}, 0
for i in range(SIZE):
    ball = move(ball)
    if ball['x'] / ball['mass'] > 10: far += 1
print(far)`,
    nu: `def move-ball [ball] {
        let speed = if $ball.x > 100 or $ball.x < 0 { 0 - $ball.speed } else { $ball.speed }
        {x: ($ball.x + $speed / $ball.mass), speed: $speed, mass: $ball.mass}
      }
      mut ball: any = {x: 0, speed: 3, mass: 4}; mut far = 0
      for i in 1..SIZE {
        $ball = (move-ball $ball)
        if $ball.x / $ball.mass > 10 { $far += 1 }
      }
      $far`,
  },
  {
    name: 'closures',
    size: 1_500_000,
    nuSize: 20_000,
    shrimp: `adder = fn n: fn x: x + n end end
      compose = fn f g: fn x: g (f x) end end
      double = fn x: x * 2 end
      total = 0
      for i in (range 1 SIZE):
        both = compose (adder i) double
        total = (both total) % 1000003
      end
      total`,
    lua: `local function adder(n) return function(x) return x + n end end
      local function compose(f, g) return function(x) return g(f(x)) end end
      local function double(x) return x * 2 end
      local total = 0
      for i = 1, SIZE do
        local both = compose(adder(i), double)
        total = both(total) % 1000003
      end
      print(total)`,
    python: `
def adder(n): return lambda x: x + n
def compose(f, g): return lambda x: g(f(x))
def double(x): return x * 2
total = 0
for i in range(1, SIZE + 1):
    both = compose(adder(i), double)
    total = both(total) % 1000003
print(total)`,
    nu: `def adder [n] { {|x| $x + $n } }
      def compose [f, g] { {|x| do $g (do $f $x) } }
      let double = {|x| $x * 2 }
      mut total = 0
      for i in 1..SIZE {
        let both = (compose (adder $i) $double)
        $total = (do $both $total) mod 1000003
      }
      $total`,
  },
  {
    name: 'strings',
    size: 1_000_000,
    nuSize: 30_000,
    shrimp: `total = 0
      line = ''
      for i in (range 1 SIZE):
        word = 'item $i of $(i % 7)'
        line = line + (upcase word) + ', '
        if i % 10 = 0:
          total = total + (length line)
          line = ''
        end
      end
      total`,
    lua: `local total, line = 0, ''
      for i = 1, SIZE do
        local word = 'item ' .. i .. ' of ' .. i % 7
        line = line .. word:upper() .. ', '
        if i % 10 == 0 then total, line = total + #line, '' end
      end
      print(total)`,
    python: `
total, line = 0, ''
for i in range(1, SIZE + 1):
    word = f'item {i} of {i % 7}'
    line += word.upper() + ', '
    if i % 10 == 0: total, line = total + len(line), ''
print(total)`,
    nu: `mut total = 0; mut line = ''
      for i in 1..SIZE {
        let word = $'item ($i) of ($i mod 7)'
        $line += ($word | str upcase) + ', '
        if $i mod 10 == 0 { $total += ($line | str length); $line = '' }
      }
      $total`,
  },
  {
    name: 'building and indexing lists',
    size: 5000,
    nuSize: 20,
    shrimp: `shuffled-sum = fn seed:
        items = []
        for i in (range 1 1000): items = items + [(i * seed % 101)] end
        total = 0
        for i in (range 1 1000): total = total + (items | get (i * 7 % (length items))) end
        total
      end
      all = 0
      for seed in (range 1 SIZE): all = all + (shuffled-sum seed) end
      all`,
    lua: `local function shuffledSum(seed)
        local items = {}
        for i = 1, 1000 do items[#items + 1] = i * seed % 101 end
        local total = 0
        for i = 1, 1000 do total = total + items[i * 7 % #items + 1] end
        return total
      end
      local all = 0
      for seed = 1, SIZE do all = all + shuffledSum(seed) end
      print(all)`,
    python: `
def shuffled_sum(seed):
    items = [i * seed % 101 for i in range(1, 1001)]
    return sum(items[i * 7 % len(items)] for i in range(1, 1001))
print(sum(shuffled_sum(seed) for seed in range(1, SIZE + 1)))`,
    nu: `def shuffled-sum [seed] {
        mut items = []
        for i in 1..1000 { $items ++= [($i * $seed mod 101)] }
        mut total = 0
        for i in 1..1000 { $total += ($items | get ($i * 7 mod ($items | length))) }
        $total
      }
      mut all = 0
      for seed in 1..SIZE { $all += (shuffled-sum $seed) }
      $all`,
  },
  {
    // Lua has no pipes. A chain of iterators is its lazy equal, as generators are Python's.
    name: 'a pipe',
    size: 3_000_000,
    nuSize: 200_000,
    shrimp: 'range 1 SIZE | map fn x: x * 2 end | where it % 3 = 0 | sum',
    lua: `local function range(from, to)
        return function() if from <= to then from = from + 1 return from - 1 end end
      end
      local function map(items, f)
        return function() local item = items() return item and f(item) end
      end
      local function where(items, test)
        return function() for item in items do if test(item) then return item end end end
      end
      local total = 0
      for x in where(map(range(1, SIZE), function(x) return x * 2 end), function(x) return x % 3 == 0 end) do
        total = total + x
      end
      print(total)`,
    python: 'print(sum(x for x in map(lambda x: x * 2, range(1, SIZE + 1)) if x % 3 == 0))',
    nu: '1..SIZE | each {|x| $x * 2 } | where $it mod 3 == 0 | math sum',
  },
]

/** Two ways to add to a list, whose time must grow no faster than the list. */
export const APPENDS = {
  'l = l + [x]': 'l = []; for x in (range 1 SIZE): l = l + [x] end; length l',
  'l = l | append x': 'l = []; for x in (range 1 SIZE): l = l | append x end; length l',
}
