/** Builds SVG and HTML. A string is always text: only `Markup` passes unescaped. */

export class Markup {
  constructor(readonly text: string) {}
}

export type Content = Markup | string | number | undefined | false | readonly Content[];
export type Attributes = Readonly<Record<string, string | number | boolean | undefined>>;

const ENTITIES: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };
/** Elements that have no end tag in HTML, and SVG's shapes, which need none. */
const SELF_CLOSING = new Set(['meta', 'input', 'img', 'rect', 'path', 'circle']);

/** Characters that XML cannot hold become U+FFFD. */
function escape(text: string): string {
  return text.replace(/[&<>"]/g, (sign) => ENTITIES[sign]).replace(/(?![\t\n])[\p{Cc}\p{Cs}\ufffe\uffff]/gu, '\ufffd');
}

/** To a tenth of a pixel. */
export function coordinate(value: number): string {
  return String(Math.round(value * 10) / 10);
}

function render(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (typeof content === 'object') return content.map(render).join('');
  return content === undefined || content === false ? '' : escape(String(content));
}

export function element(name: string, attributes: Attributes = {}, ...children: Content[]): Markup {
  const written = Object.entries(attributes).map(([key, value]) => {
    if (value === undefined || value === false) return '';
    return ` ${key}="${typeof value === 'number' ? coordinate(value) : value === true ? '' : escape(value)}"`;
  });
  const start = `<${name}${written.join('')}`;
  return new Markup(
    SELF_CLOSING.has(name) && children.length === 0 ? `${start}/>` : `${start}>${render(children)}</${name}>`,
  );
}

export function classes(...names: (string | false | undefined)[]): string {
  return names.filter(Boolean).join(' ');
}
