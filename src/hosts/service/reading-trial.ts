/**
 * While another tab writes, a command is first tried as a reader, as most are. The trial ends at the first thing that a
 * reader would not do. The page has then seen nothing of it, and the command starts anew in its turn.
 */
import type { Bytes } from '../../foundation/base/bytes';
import type { Host, OutputStream } from '../../foundation/ui/host';
import { ReadOnlyVfs } from '../../foundation/vfs/guarded-vfs';

/** Hooks around a whole command run without a lock, as in `hg`. All others judge a change, so they need the turn. */
const COMMAND_HOOK = /^(pre|post|fail)-/;

export class ReadingTrial {
  private needsTurn = false;
  /** What the page said during the trial, by question, so that it is not asked twice. */
  private readonly answers = new Map<string, unknown[]>();

  private readonly giveUp = (): never => {
    this.needsTurn = true;
    throw new Error('this command must wait for its turn');
  };

  private async record<Answer>(question: unknown, ask: () => Promise<Answer>): Promise<Answer> {
    if (this.needsTurn) this.giveUp();
    const key = JSON.stringify(question);
    const answer = await ask();
    this.answers.set(key, [...(this.answers.get(key) ?? []), answer]);
    return answer;
  }

  private replay<Answer>(question: unknown, ask: () => Promise<Answer>): Promise<Answer> {
    const given = this.answers.get(JSON.stringify(question));
    return given?.length ? Promise.resolve(given.shift() as Answer) : ask();
  }

  /** Resolves to the exit code, or to undefined if the command must wait for its turn. */
  async run(host: Host, command: (host: Host) => Promise<number>): Promise<number | undefined> {
    const { giveUp } = this;
    const { hooks, mergeTools } = host;
    const output: [OutputStream, Bytes][] = [];
    const exitCode = await command({
      ...host,
      vfs: new ReadOnlyVfs(host.vfs, giveUp),
      keepsNothing: true,
      write: (stream, data) => output.push([stream, data]),
      // A choice may depend on files that the other tab is changing. A name or a password does not.
      ask: (question) => (question.choices.length ? giveUp() : this.record(question, () => host.ask!(question))),
      request: (request) => (request.method === 'GET' && !this.needsTurn ? host.request!(request) : giveUp()),
      edit: host.edit && giveUp,
      hooks: hooks && {
        ...hooks,
        run: (...event) => (COMMAND_HOOK.test(event[0]) ? this.record(event, () => hooks.run(...event)) : giveUp()),
      },
      mergeTools: mergeTools && { ...mergeTools, run: giveUp },
    });
    if (this.needsTurn) return undefined;
    for (const [stream, data] of output) host.write(stream, data);
    return exitCode;
  }

  /** The host for the command's second start. */
  resume(host: Host): Host {
    const { hooks } = host;
    return {
      ...host,
      ask: (question) => this.replay(question, () => host.ask!(question)),
      hooks: hooks && { ...hooks, run: (...event) => this.replay(event, () => hooks.run(...event)) },
    };
  }
}
