type Call = (args: unknown[]) => unknown

/** Puts `around` in the way of a method. A proxy keeps the method's own properties, such as `promisify.custom`. */
export function wrap(
  owner: object,
  name: string,
  around: (call: Call, args: unknown[], self: unknown) => unknown,
): void {
  const methods = owner as Record<string, () => unknown>
  methods[name] = new Proxy(methods[name]!, {
    apply: (method, self, args) => around((given) => Reflect.apply(method, self, given), args, self),
  })
}
