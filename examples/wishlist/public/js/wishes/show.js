// Reserves with no page load. Without this script, the form does the same with one.
document.addEventListener('submit', async (event) => {
  const form = event.target;
  // Not form.id, which is the field of that name.
  if (!form.matches('#reserve')) return;
  event.preventDefault();
  const status = document.getElementById('reserved');
  try {
    const headers = { Accept: 'application/json', 'X-Requested-With': 'XMLHttpRequest' };
    const response = await fetch(form.action, {
      method: 'POST',
      headers,
      body: new URLSearchParams(new FormData(form)),
    });
    const { reserver, detail, title } = await response.json();
    status.textContent = response.ok ? `Reserved by ${reserver}.` : (detail ?? title);
    if (response.ok) form.remove();
  } catch {
    status.textContent = 'The site could not be reached. Try again.';
  }
});
