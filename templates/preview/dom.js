export const $ = (selector) => document.querySelector(selector);

/** An element. Strings among its children are always text, so data can never become markup. */
export function h(selector, properties, ...children) {
  const [tag, ...classes] = selector.split('.');
  const element = document.createElement(tag);
  if (classes.length > 0) element.className = classes.join(' ');
  element.append(...children.flat(2).filter((child) => child || child === 0));
  for (const [name, value] of Object.entries(properties ?? {})) if (value !== undefined) element[name] = value;
  return element;
}

export const count = (number, noun) => `${number.toLocaleString('en-US')} ${noun}${number === 1 ? '' : 's'}`;

export const empty = (title, ...words) => h('div.empty', {}, h('h2', {}, title), h('p', {}, ...words));

/** Replaces what an element holds, and leaves it scrolled as it was. */
export function refill(element, ...children) {
  const { scrollLeft, scrollTop } = element;
  element.replaceChildren(...children.flat().filter(Boolean));
  element.scrollTo(scrollLeft, scrollTop);
}
