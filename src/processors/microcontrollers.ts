// Helpers for the interrupts and the sleep of AVR and MSP430. Their corrections, or the data, already have an operation
// of each name.
import type { Language } from "../sleigh/language.ts";
import { assemblyHelper, type Helper, registerHelper } from "./helpers/helper.ts";

function registerAll(language: Language, helpers: readonly Helper[]): undefined {
  for (const helper of helpers) registerHelper(language, helper);
}

export function addAvrHelpers(language: Language): undefined {
  return registerAll(language, [
    assemblyHelper("void enable_interrupts(void)", "sei"),
    assemblyHelper("void disable_interrupts(void)", "cli"),
    assemblyHelper("void watchdog_reset(void)", "wdr"),
    assemblyHelper("uint8_t read_SREG(void)", "in %0, 0x3f", ["=r"]),
    assemblyHelper("void write_SREG(uint8_t value)", "out 0x3f, %0", ["r"]),
    assemblyHelper("void sleep(void)", "sleep"),
  ]);
}

/** Interrupts come on or go off one instruction late, which the `nop` waits for. */
export function addMsp430Helpers(language: Language): undefined {
  return registerAll(language, [
    assemblyHelper("void enable_interrupts(void)", "eint\\nnop"),
    assemblyHelper("void disable_interrupts(void)", "dint\\nnop"),
    assemblyHelper("void set_status_bits(uint16_t bits)", "bis %0, r2\\nnop", ["r"]),
    assemblyHelper("void clear_status_bits(uint16_t bits)", "bic %0, r2\\nnop", ["r"]),
    assemblyHelper("void write_SR(uint16_t value)", "mov %0, r2\\nnop", ["r"]),
  ]);
}
