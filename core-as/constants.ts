const HELD = memory.data(16, 16);

/**
 * `constant`, in a way that the engine cannot see through. V8 builds a vector constant anew, in several instructions,
 * at each use in a loop; one that came from memory stays in its register.
 */
export function held(constant: v128): v128 {
  v128.store(HELD, constant);
  return v128.load_splat<u64>(HELD);
}
