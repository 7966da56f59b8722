const flashMessages = `{% assign messages = 'default' | flash_messages %}
{% for message in messages %}<p class="flash" role="status">{{ message }}</p>{% endfor %}
`;

const link = (path: string, text: string): string => `<a href="{% base_url %}${path}">${text}</a>`;

/** A link that keeps the page to return to after the login. */
const step = (action: string, text: string): string =>
  `<a href="{{ 'auth/${action}' | base_url | append: query }}">${text}</a>`;

const page = (title: string, body: string, top = ''): string => `{% head_title '${title}' %}
${top}<h1>${title}</h1>
${body}
`;

/** The pages' view scripts, by controller and action. */
export const pageSources: Readonly<Record<string, string>> = {
  'auth/login': page(
    'Log in',
    `
{% form form, submit: 'Log in' %}
<p>${step('forgot', 'Forgot your password?')}</p>
<p>New here? ${step('sign-up', 'Sign up')}</p>`,
    flashMessages,
  ),
  'auth/logout': page(
    'Log out',
    `
<form method="post" class="actions">
  <button>Log out</button>
  ${link('/account', 'Cancel')}
</form>`,
  ),
  'auth/sign-up': page(
    'Sign up',
    `<p>We will send you a link with which to confirm your address and choose a password.</p>

{% form form, submit: 'Sign up' %}
<p>Do you have an account? ${step('login', 'Log in')}</p>`,
  ),
  'auth/forgot': page(
    'Forgot your password?',
    `<p>We will send you a link with which to choose a new one.</p>

{% form form, submit: 'Send the link' %}
<p>${step('login', 'Back to the login')}</p>`,
  ),
  'auth/sent': page(
    'Check your mail',
    `<p>A link is on its way to <strong>{{ email }}</strong>. It works once, within an hour.</p>

<form method="post">
  <input type="hidden" name="email" value="{{ email }}">
  <button>Send it again</button>
</form>`,
  ),
  'auth/confirm': page(
    'Create your account',
    `<p>Choose a password for <strong>{{ email }}</strong>.</p>

{% form form, submit: 'Create account' %}`,
  ),
  'auth/reset': page(
    'Choose a new password',
    `<p>This logs you out on your other devices.</p>

{% form form, submit: 'Change password' %}`,
  ),
  'auth/expired': page(
    'This link no longer works',
    `<p>A link works once, within an hour.</p>
<p>${link('/auth/forgot', 'Ask for a new link')}, or ${link('/auth/login', 'log in')}.</p>`,
  ),
  'account/index': page(
    'Your account',
    `<p>You are logged in as <strong>{{ user.email }}</strong>.</p>

<form method="post" action="{% base_url %}/auth/logout" class="actions">
  <button>Log out</button>
  ${link('/account/password', 'Change your password')}
</form>`,
    flashMessages,
  ),
  'account/password': page(
    'Change your password',
    `<p>This logs you out on your other devices.</p>

{% form form, submit: 'Change password' %}
<p>${link('/account', 'Cancel')}</p>`,
  ),
};

function mail(action: string, opening: string, label: string): { html: string; text: string } {
  const url = `{{ 'auth/${action}' | base_url | server_url | append: query }}`;
  const closing = 'The link works once, within an hour. If you did not ask for it, you can ignore this message.';
  return {
    html: `<p>${opening}</p>\n<p><a href="${url}">${label}</a></p>\n<p>${closing}</p>\n`,
    text: `${opening}\n\n${label}:\n${url}\n\n${closing}\n`,
  };
}

/** The mails by name. Each is true after either form, since the address decides which is sent. */
export const mailSources = {
  confirm: mail('confirm', 'This address has no account yet. You are one step from it.', 'Create your account'),
  reset: mail('reset', 'You already have an account with this address. Forgot its password?', 'Choose a new password'),
};
