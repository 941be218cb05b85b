/**
 * Tarjan's strongly connected components, with an explicit stack: the recursive one of graphlib overflows on a long
 * chain of operations.
 */

/** The components that `roots` reach, each after those that it reaches, in depth-first order. */
export function components<T>(roots: Iterable<T>, successorsOf: (vertex: T) => Iterable<T>): T[][] {
  const found: T[][] = [];
  /** Vertices whose component is still open, and where each stands among them; Infinity once it is closed. */
  const open: T[] = [];
  const places = new Map<T, number>();
  const path: { readonly place: number; lowest: number; readonly rest: Iterator<T> }[] = [];
  const enter = (vertex: T): void => {
    const place = open.push(vertex) - 1;
    places.set(vertex, place);
    path.push({ place, lowest: place, rest: successorsOf(vertex)[Symbol.iterator]() });
  };
  const close = (from: number): void => {
    const members = open.splice(from);
    for (const member of members) places.set(member, Infinity);
    found.push(members);
  };
  for (const root of roots) {
    if (!places.has(root)) enter(root);
    for (let top = path.at(-1); top; top = path.at(-1)) {
      const { done, value } = top.rest.next();
      if (!done) {
        if (places.has(value)) top.lowest = Math.min(top.lowest, places.get(value)!);
        else enter(value);
        continue;
      }
      path.pop();
      if (top.lowest === top.place) close(top.place);
      else path.at(-1)!.lowest = Math.min(path.at(-1)!.lowest, top.lowest);
    }
  }
  return found;
}
