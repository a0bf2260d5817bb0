/** Data decides these names, so one that is taken gets a number and is no error. */
export function namer(taken: Iterable<string> = []): (wish: string) => string {
  const counts = new Map([...taken].map((name) => [name, 1]));
  return (wish) => {
    let name = wish;
    while (counts.has(name)) {
      counts.set(wish, (counts.get(wish) ?? 1) + 1);
      name = `${wish} ${counts.get(wish)}`;
    }
    counts.set(name, 1);
    return name;
  };
}
