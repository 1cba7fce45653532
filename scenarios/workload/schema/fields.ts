// The pieces that the schema is made of. Each words its own errors.
import { z } from 'zod';
import { didYouMean, InputError, quote } from '../../input';
import { isMapping } from '../document/document';
import { MISSING } from '../document/problems';

function misfit(input: unknown, expected: string): string {
  if (input === undefined) return MISSING;
  if (input === null) return 'this key has no value.';
  if (typeof input !== 'object') return `expected ${expected}, not ${quote(String(input))}.`;
  return `expected ${expected}, not ${Array.isArray(input) ? 'a list' : 'keys with values'}.`;
}

/** A single value that `parse` reads from text, throwing an {@link InputError} if it cannot. */
export function scalar<T>(kind: {
  parse(text: string): T;
  jsonSchema: Record<string, unknown>;
}): z.ZodType<T> {
  return z
    .unknown()
    .meta(kind.jsonSchema)
    .transform((input, context) => {
      try {
        if (input === undefined || typeof input === 'object') {
          throw new InputError(misfit(input, 'a single value'));
        }
        return kind.parse(String(input));
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        context.addIssue({ code: 'custom', message: error.message, continue: false });
        return z.NEVER;
      }
    });
}

/** Any text. */
export const text = scalar({ parse: (value) => value, jsonSchema: { type: 'string' } });

function pickWord<Word extends string>(typed: string, words: readonly Word[]): Word | undefined {
  return words.find((word) => word.toLowerCase() === typed.toLowerCase());
}

function notOneOf(typed: string, words: readonly string[]): string {
  return `${quote(typed)} is not known. ${didYouMean(typed, words)}`;
}

/** One of these words, in any letter case. */
export function oneOf<const Word extends string>(words: readonly Word[]): z.ZodType<Word> {
  return scalar({
    parse(typed) {
      const word = pickWord(typed, words);
      if (word === undefined) throw new InputError(notOneOf(typed, words));
      return word;
    },
    jsonSchema: { enum: words },
  });
}

/** These keys and no others. */
export function mapping<Shape extends z.ZodRawShape>(
  shape: Shape,
): z.ZodObject<Shape, z.core.$strict> {
  return z.strictObject(shape, {
    // For unknown keys, the message is a list of the known ones, which problems.ts takes apart.
    error: ({ code, input }) =>
      code === 'unrecognized_keys' ? Object.keys(shape).join() : misfit(input, 'keys with values'),
  });
}

/** Keys that the user names, each with a value of this form. */
export function named<Value extends z.ZodType>(value: Value): z.ZodRecord<z.ZodString, Value> {
  return z.record(z.string(), value, { error: ({ input }) => misfit(input, 'names with values') });
}

/** One or more values of this form. */
export function list<Item extends z.ZodType>(item: Item): z.ZodArray<Item> {
  return z
    .array(item, { error: ({ input }) => misfit(input, 'a list') })
    .min(1, 'the list is empty.');
}

/**
 * A value that may take several forms. Unlike a union, it first picks the form that the user
 * meant, so that the errors are those of that form alone.
 */
export function alternatives<Forms extends z.ZodType[]>(
  forms: Forms,
  pick: (input: unknown) => z.ZodType,
): z.ZodType<z.output<Forms[number]>> {
  const picked = z.unknown().transform((input, context) => {
    const result = pick(input).safeParse(input);
    for (const issue of result.error?.issues ?? []) context.addIssue({ ...issue, continue: false });
    return result.data as z.output<Forms[number]>;
  });
  FORMS.set(picked.in, forms);
  return picked;
}

/** The forms behind each of the {@link alternatives}, for the JSON Schema. */
export const FORMS = new WeakMap<object, z.ZodType[]>();

/** A single value as shorthand, or the full form. */
export function shortOr<Short, Full>(
  short: z.ZodType<Short>,
  full: z.ZodType<Full>,
): z.ZodType<Short | Full> {
  return alternatives([short, full], (input) =>
    input && typeof input === 'object' ? full : short,
  );
}

type Tagged<Tag extends string, Shapes extends Record<string, z.ZodRawShape>> = {
  [Name in keyof Shapes]: Record<Tag, Name> & z.output<z.ZodObject<Shapes[Name]>>;
}[keyof Shapes];

/** Keys with values, where the word under `tag` says which other keys belong. */
export function tagged<Tag extends string, Shapes extends Record<string, z.ZodRawShape>>(
  tag: Tag,
  shapes: Shapes,
): z.ZodType<Tagged<Tag, Shapes>> {
  const names = Object.keys(shapes);
  const forms = names.map((name) => mapping({ [tag]: oneOf([name]), ...shapes[name] }));
  const anyKey = Object.values(shapes)
    .flatMap(Object.keys)
    .map((key) => [key, z.unknown().optional()]);
  const unknownForm = mapping({ [tag]: oneOf(names), ...Object.fromEntries(anyKey) });
  return alternatives(forms, (input) => {
    const name = pickWord(isMapping(input) ? String(input[tag]) : '', names);
    return name === undefined ? unknownForm : forms[names.indexOf(name)];
  }) as z.ZodType<Tagged<Tag, Shapes>>;
}
