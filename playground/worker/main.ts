/** The worker: the real compiler and emulator. The page cancels a request by ending it. */
import { CompileError, isUserFacing } from '../../contexts/index.js';
import type { Answer, Request } from '../messages.js';
import { decodeClip } from './decode.js';
import { runSheet } from './run.js';

const say = (answer: Answer): void => postMessage(answer);

onmessage = async ({ data: request }: MessageEvent<Request>): Promise<void> => {
  try {
    const text =
      request.kind === 'run' ? runSheet(request.sheet, say) : decodeClip(request.clip, request.hardware, say);
    say({ kind: 'done', text: await text });
  } catch (error) {
    const { message } = error as Error;
    if (error instanceof CompileError) return say({ kind: 'failed', text: message, diagnostics: error.diagnostics });
    say({ kind: 'failed', text: `${isUserFacing(error) ? 'error' : 'internal error'}: ${message}`, diagnostics: [] });
  }
};
