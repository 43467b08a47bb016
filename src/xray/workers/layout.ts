import { layOut, prepareLayout } from "../graph/layout.ts";
import { answerCalls } from "./calls.ts";

const service = { layOut, prepareLayout };
export type LayoutService = typeof service;

answerCalls(service);
