// Joins /wishes/add because of where it lies.
document.addEventListener('input', ({ target }) => {
  if (target.id !== 'title') return;
  document.getElementById('title-hint').textContent = `${target.maxLength - target.value.length} characters left`;
});
