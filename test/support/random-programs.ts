// Random programs that always end, and that mostly run a good while before any error.

const NUMBERS = '0 1 2 3 7 -1 -4 0.5 2.25 2147483647 4294967311 9007199254740990 18014398509481985'.split(' ')
const ODD = ['nil', 'true', "'text'", 'unset-name', '[1]', '[x=1]', 's', 'r.nope', 'l.99', 'r.constructor']

export function randomShrimp(random) {
  const pick = (...choices) => choices[random(choices.length)]
  const oneOf = (...makers) => pick(...makers)()
  let counters = 0

  function number(scope, depth = 2) {
    if (random(120) === 0) return pick(...ODD)
    if (depth === 0) return pick(pick(...NUMBERS), pick(...scope.numbers), pick(...scope.numbers))
    const inner = () => number(scope, depth - 1)
    const callee = pick('twice', ...scope.functions)
    return oneOf(
      inner,
      () => `(${inner()} ${pick('+', '-')} ${inner()})`,
      () => `(${inner()} ${pick('*', '/', '%')} ${pick(...NUMBERS.slice(random(20) ? 1 : 0))})`,
      () => `(if ${test(scope, depth - 1)}: ${inner()} else: ${inner()} end)`,
      () => `(${callee} ${pick('', '', 'p=')}${inner()})`,
      () =>
        pick('r.x', 'r.in.y', 'l.0', '(length l)', '(m | last)', '(l | get -2)', '(r | get x)', '(count)'),
      () => `(try: ${inner()} / ${inner()} catch e: length e.message end)`,
      () => pick(`(down ${random(9)})`, `(ping ${random(9)} ${inner()})`, `([${inner()} 1] | sum)`),
      () => `([1 2] | map fn z: z + ${inner()} end | ${pick('last', 'where it > 1 | length')})`,
    )
  }

  const test = (scope, depth = 1) =>
    oneOf(
      () => `${number(scope, depth)} ${pick('<', '<=', '>', '>=', '==', '!=')} ${number(scope, depth)}`,
      () => `${number(scope, 0)} < 3 ${pick('and', 'or', 'and not')} ${number(scope, depth)} > 0`,
      () => pick('l == m', "s != 'a'", 's < "b"', 'r.nope == nil'),
    )

  function statement(scope, depth) {
    const n = () => number(scope)
    const block = (inner) => `\n${statements({ ...scope, ...inner }, depth - 1)}\n`
    const [item, counter] = [`i${depth}`, `turn${counters++}`]
    const inLoop = { inLoop: true, numbers: [...scope.numbers, item] }
    const simple = [
      () => `${pick(...scope.assignable)} = ${n()}`,
      () => `${pick(...scope.assignable)} = ${n()}`,
      () =>
        pick(`l = l + [${n()}]`, `l = l | append ${n()}`, `m = l + [${n()}]`, 'm = l', 'l = m', `add ${n()}`),
      () => pick(`r = [x=${n()} in=[y=${n()}]]`, `r = r | set x ${n()}`, `r = [x=1 7=${n()} in=r.in]`),
      () => pick(`s = 'a$(${n()}) $r.x'`, "s = (upcase s) + 'b'"),
      () => pick(`echo ${n()}`, `print ${n()}`, `twice ${n()}`, 'say 1', 'sleep 0'),
      () => `kept = kept + [(fn: ${number(scope, 1)} end)]`,
      () => `if ${test(scope)}: ${pick(scope.inLoop ? 'break' : 'a = 1', scope.exit(n()))} end`,
    ]
    const nested = [
      () => `if ${test(scope)}:${block()}elsif ${test(scope)}:${block()}else:${block()}end`,
      () =>
        `for ${item} in ${pick('(range 1 4)', '[3 0.5]', '(range 1 3 | map slowly)')}:${block(inLoop)}end`,
      () => `${counter} = 0\nwhile ${counter} < 4:\n${counter} = ${counter} + 1${block({ inLoop: true })}end`,
      () => `try:${block()}if ${test(scope)}: throw ${n()} end\ncatch e:\nprint e.message${block()}end`,
    ]
    return oneOf(...simple, ...(depth > 0 ? [...nested, ...nested] : []))
  }

  const statements = (scope, depth) =>
    Array.from({ length: 1 + random(3) }, () => statement(scope, depth)).join('\n')

  const inFunction = (functions) => {
    const variables = ['a', 'p', 'q', 'own']
    const scope = { numbers: variables, assignable: variables, functions, exit: (value) => `return ${value}` }
    return `fn p q=2:\nown = 1\n${statements(scope, 1)}\n${number(scope)}\nend`
  }
  const main = {
    numbers: ['a', 'b'],
    assignable: ['a', 'b'],
    functions: ['f', 'g'],
    exit: (value) => `b = ${value}`,
  }
  return `a = 1; b = 2; s = 'a'; l = [1 2]; m = [3]; r = [x=1 in=[y=2]]; kept = []
twice = fn p: p * 2 end
say = fn p: echo said p end
add = fn p: l = l + [p] end
slowly = fn p: sleep 0; p end
count = (fn: n = 0; fn: n = n + 1 end end)
down = fn n: if n < 1: slowly 0 else: 1 + (down (n - 1)) end end
ping = fn n p: if n < 1: p elsif n % 3 == 0: ping (n - 1) (p + 1) else: pong (n - 1) p end end
pong = fn n p: ping n p end
count = (count)
f = ${inFunction([])}
g = ${inFunction(['f'])}
for round in (range 1 3):
try:
${statements(main, 2)}
catch e:
if round == 3: throw e end
end
end
${random(4) ? '' : statements(main, 1)}
[a b s l m r (kept | head 5 | map fn k: k end)]`
}

/** Reef with jumps in any direction. Each jump back spends one of a few turns, which is why it ends. */
export function randomReef(random) {
  const pick = (...choices) => choices[random(choices.length)]
  const value = () =>
    pick(
      'PUSH 0',
      'PUSH 2',
      'PUSH -3',
      'PUSH 1.5',
      'PUSH null',
      'LOAD x',
      'LOAD x',
      'TRY_LOAD y',
      'TRY_CALL x',
    )

  function body(name, callee) {
    const label = () => `.${name}${random(5)}`
    const result = () =>
      pick(
        `${value()} / ${value()} / ${pick('ADD', 'SUB', 'MUL', 'DIV', 'MOD', 'LT', 'GTE', 'LTE', 'EQ', 'NEQ')}`,
        `${value()} / ${pick('NOT', 'CALL_NATIVE later 1', 'DUP / ADD', 'MAKE_ARRAY 1 / ARRAY_LEN')}`,
        `PUSH "k" / ${value()} / MAKE_DICT 1 / PUSH "k" / ${pick('DICT_GET', 'DICT_HAS')}`,
        `TRY_LOAD ${callee} / ${value()} / PUSH 1 / PUSH 0 / ${pick('CALL', 'CALL', 'TAIL_CALL')}`,
      )
    const line = () =>
      pick(
        `${result()} / ${pick('STORE x', 'STORE y')}`,
        `${result()} / CALL_NATIVE log 1 / POP`,
        `${value()} / ${result()} / ADD / STORE x`,
        `CALL_NATIVE mayJump 0 / JUMP_IF_TRUE ${label()}`,
        `CALL_NATIVE mayJump 0 / NOT / JUMP_IF_FALSE ${label()}`,
        random(6)
          ? `${result()} / POP`
          : pick(value(), 'POP', 'BREAK', `${value()} / THROW`, `${value()} / HALT`),
      )
    const parts = [0, 1, 2, 3, 4].map((n) => {
      const [tried, after] = [`.${name}-caught${n}`, `.${name}-after${n}`]
      const guarded = `PUSH_TRY ${tried} / ${result()} / POP_TRY / JUMP ${after} / ${tried}: / ${after}: / CALL_NATIVE log 1 / POP`
      return `.${name}${n}: / ${line()} / ${random(3) ? line() : guarded}`
    })
    return `${parts.join(' / ')} / LOAD x`
  }
  return `PUSH 1 / STORE x / PUSH 1 / STORE y / MAKE_FUNCTION (x) .f / STORE f / ${body('m', 'f')} / HALT
    .f: / ${body('f', 'later')} / RETURN`.replaceAll(' / ', '\n')
}
