// The C type of a float that is known only by its size.
import { type CType, type DataModel, DOUBLE, FLOAT } from "./types.ts";

export function floatType(size: number, model: DataModel): CType | undefined {
  if (size === 4) return FLOAT;
  if (size === 8) return DOUBLE;
  return size === model.longDouble.valueSize ? model.longDouble : undefined;
}
