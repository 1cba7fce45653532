// The form of a producer's `arrivals`.
import { z } from 'zod';
import { ARRIVAL_OPTIONS, OPTION_WORDS, parseArrivalOption, type ArrivalOption } from '../../input';
import { alternatives, list, mapping, named, scalar, shortOr, text } from './fields';

function valueOf(option: ArrivalOption): z.ZodType<string> {
  const words = OPTION_WORDS[option];
  const jsonSchema = option === 'spread' ? { type: 'boolean' } : { type: 'string', enum: words };
  return scalar({ parse: (value) => parseArrivalOption(option, value), jsonSchema });
}

/** A single value, a list of them, or else `full`. */
function oneListOr<Full>(
  one: z.ZodType<string>,
  full: z.ZodType<Full>,
): z.ZodType<string | string[] | Full> {
  const several = list(one);
  return alternatives([one, several, full], (input) =>
    Array.isArray(input) ? several : input && typeof input === 'object' ? full : one,
  );
}

const cell = scalar({ parse: String, jsonSchema: { type: ['string', 'number', 'boolean'] } });

const options = Object.entries(ARRIVAL_OPTIONS).map(([option, { help }]) => {
  const value = valueOf(option as ArrivalOption);
  return [
    option,
    (option === 'where' ? oneListOr(value, named(cell)) : value).optional().describe(help),
  ];
});

/** A file, several files, or either under `file` beside the options for reading them. */
export const logSchema = oneListOr(
  text,
  mapping({ file: shortOr(text, list(text)), ...Object.fromEntries(options) }),
);
