// Reserves and takes back with no page load. Without this script, the form does the same with one.
document.addEventListener('submit', async (event) => {
  const { target: form, submitter } = event;
  // Not form.id, which is the field of that name.
  if (!form.matches('#reserve')) return;
  event.preventDefault();
  const status = document.getElementById('reserved');
  try {
    const response = await fetch(submitter.getAttribute('formaction') ?? form.action, {
      method: 'POST',
      headers: { Accept: 'application/json', 'X-Requested-With': 'XMLHttpRequest' },
      body: new URLSearchParams(new FormData(form)),
    });
    const { message, detail, title } = await response.json();
    status.textContent = message ?? detail ?? title;
    if (!response.ok) return;
    for (const button of form.querySelectorAll('button')) button.hidden = button === submitter;
    form.querySelector('button:not([hidden])').focus();
  } catch {
    status.textContent = 'The site could not be reached. Try again.';
  }
});
