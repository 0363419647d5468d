/** A function of one object that keeps its result as long as the object lives. */
export function memo<Key extends object, Value>(make: (key: Key) => Value): (key: Key) => Value {
  const known = new WeakMap<Key, Value>();
  return (key) => {
    if (!known.has(key)) known.set(key, make(key));
    return known.get(key) as Value;
  };
}

/** A function of a small whole number that keeps its results. */
export function memoByNumber<Value>(make: (key: number) => Value): (key: number) => Value {
  const known: Value[] = [];
  return (key) => {
    known[key] ??= make(key);
    return known[key];
  };
}
