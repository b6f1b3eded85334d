import type { Credential } from '#shared/site/keyslot'
import type { PasswordAccess } from '#shared/site/layout'
import type { Texts } from '#shared/site/texts'
import { Trouble } from './browser'
import { RefusedError } from './open-site'

export function element<Tag extends keyof HTMLElementTagNameMap>(tag: Tag, properties: Partial<HTMLElementTagNameMap[Tag]>, ...children: (Node | string)[]): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties)
  made.append(...children)
  return made
}

export function wordsFor(error: unknown, texts: Texts): string {
  if (error instanceof Trouble) return texts[error.text]
  return error instanceof RefusedError ? texts.refused.replace('{reason}', error.message) : texts.unreachable
}

export function showMessage(panel: HTMLElement, texts: Texts, message: string, ...more: Node[]): void {
  panel.replaceChildren(element('h1', {}, texts.title), element('p', { role: message === texts.working ? 'status' : 'alert' }, message), ...more)
}

interface Asking {
  access: PasswordAccess
  texts: Texts
  /** Why the form is shown, if that needs saying. */
  reason?: string
  /** A link's password goes with no user. */
  isForLink?: boolean
  attempt: (credential: Credential, remember: boolean) => Promise<void>
}

/** Shows the form until an attempt succeeds. */
export function askForPassword(panel: HTMLElement, { access, texts, reason = '', isForLink, attempt }: Asking): Promise<void> {
  const user = element('input', { autocomplete: 'username', autocapitalize: 'none', spellcheck: false })
  const password = element('input', { type: 'password', autocomplete: 'current-password', required: true, autocapitalize: 'none', spellcheck: false })
  const show = element('input', { type: 'checkbox', onchange: () => password.type = show.checked ? 'text' : 'password' })
  const remember = element('input', { type: 'checkbox' })
  const alert = element('p', { role: 'alert' }, reason)
  const submit = element('button', { type: 'submit' }, texts.unlock)
  const asksForUser = access.asksForUser && !isForLink
  const form = element('form', {},
    ...asksForUser ? [element('label', {}, texts.user, user)] : [],
    element('label', {}, texts.password, password),
    alert,
    element('label', {}, show, texts.showPassword),
    ...access.rememberDays ? [element('label', {}, remember, texts.remember.replace('{days}', String(access.rememberDays)))] : [],
    submit,
  )
  panel.replaceChildren(element('h1', {}, texts.title), element('p', {}, texts.intro), form)
  ;(asksForUser ? user : password).focus()

  return new Promise(resolve => form.onsubmit = async (event) => {
    event.preventDefault()
    alert.textContent = ''
    Object.assign(submit, { disabled: true, textContent: texts.working })
    // The KDF blocks the page, so the button is given a moment to change first.
    await new Promise(painted => setTimeout(painted, 30))
    await attempt({ user: user.value, password: password.value }, remember.checked).then(resolve, (error) => {
      alert.textContent = wordsFor(error, texts)
      Object.assign(submit, { disabled: false, textContent: texts.unlock })
      password.select()
    })
  })
}
