/**
 * A sandboxed frame without `allow-forms` fires no `submit`. The viewer's forms send nothing, and only listen for that
 * event, so there it is fired by hand.
 */

function submit(form: HTMLFormElement | null, event: Event, submitter?: HTMLButtonElement): void {
  if (!form || event.defaultPrevented) return;
  event.preventDefault();
  if (form.reportValidity())
    form.dispatchEvent(new SubmitEvent('submit', { bubbles: true, cancelable: true, submitter }));
}

export function submitFormsInSandbox(root: EventTarget): void {
  if (globalThis.origin !== 'null') return;
  root.addEventListener('click', (event) => {
    const button = event.composedPath().find((target) => target instanceof HTMLButtonElement);
    if (button?.type === 'submit') submit(button.form, event, button);
  });
  root.addEventListener('keydown', (event) => {
    const { key, isComposing } = event as KeyboardEvent;
    const [field] = event.composedPath();
    if (key === 'Enter' && !isComposing && field instanceof HTMLInputElement) submit(field.form, event);
  });
}
