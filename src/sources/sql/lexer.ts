import type { Dialect } from './database.js';

export interface Token {
  /** `named` is a placeholder of another kind, such as `:name`. `escape` is `??`, and `end` a semicolon. */
  readonly kind: 'code' | 'quoted' | 'comment' | 'placeholder' | 'named' | 'escape' | 'end';
  readonly text: string;
}

// A doubled quote needs no rule of its own: it reads as two strings side by side.
const SINGLE = /'[^']*'?/;
const DOUBLE = /"[^"]*"?/;
const BACKTICK = /`[^`]*`?/;
const BLOCK = /\/\*[\s\S]*?(?:\*\/|$)/;
// A word is taken whole, so that neither the `e` of `date'…'` nor the `$` of `a$b$` opens a string.
const WORD = /[\w\u0080-\uffff][\w$\u0080-\uffff]*/;
const ESCAPED = /[eE]'(?:[^'\\]+|\\[\s\S]|'')*'?/;
const DOLLAR = /\$(?<tag>(?:[A-Za-z_\u0080-\uffff][\w\u0080-\uffff]*)?)\$[\s\S]*?(?:\$\k<tag>\$|$)/;

function grammar(quoted: RegExp[], comments: RegExp[], named: RegExp): RegExp {
  const any = (patterns: RegExp[]) => patterns.map(({ source }) => source).join('|');
  const kinds = `(?<quoted>${any(quoted)})|(?<comment>${any(comments)})|(?<named>${named.source})`;
  return new RegExp(`${kinds}|(?<escape>\\?\\?)|(?<placeholder>\\?)|(?<end>;)|${WORD.source}|\\s+|[\\s\\S]`, 'y');
}

const POSTGRES = grammar([ESCAPED, SINGLE, DOUBLE, DOLLAR], [/--[^\n\r]*/, /\/\*/], /[$?]\d+/);

const GRAMMARS: Record<Dialect, RegExp> = {
  postgres: POSTGRES,
  duckdb: POSTGRES,
  sqlite: grammar([SINGLE, DOUBLE, BACKTICK, /\[[^\]]*\]?/], [/--[^\n]*/, BLOCK], /[:@$]\w+|\?\d+/),
  mysql: grammar(
    // The server runs what stands in /*! … */, so that is no comment.
    [/'(?:[^'\\]+|\\[\s\S])*'?/, /"(?:[^"\\]+|\\[\s\S])*"?/, BACKTICK, /\/\*M?![\s\S]*?(?:\*\/|$)/],
    [/--(?=\s|$)[^\n]*/, /#[^\n]*/, BLOCK],
    /\?\d+/,
  ),
};

const KINDS = ['quoted', 'comment', 'named', 'escape', 'placeholder', 'end'] as const;

/** Cuts SQL into pieces that, joined, give it back. */
export function tokenize(sql: string, dialect: Dialect): Token[] {
  const pattern = GRAMMARS[dialect];
  const tokens: Token[] = [];
  for (let at = 0; at < sql.length; ) {
    pattern.lastIndex = at;
    const match = pattern.exec(sql) as RegExpExecArray;
    const kind = KINDS.find((each) => match.groups?.[each] !== undefined) ?? 'code';
    const text = match[0] === '/*' ? sql.slice(at, nestedCommentEnd(sql, at)) : match[0];
    tokens.push({ kind, text });
    at += text.length;
  }
  return tokens;
}

function nestedCommentEnd(sql: string, start: number): number {
  let depth = 0;
  for (const mark of sql.slice(start).matchAll(/\/\*|\*\//g)) {
    depth += mark[0] === '/*' ? 1 : -1;
    if (depth === 0) return start + mark.index + 2;
  }
  return sql.length;
}
