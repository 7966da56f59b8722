// Joins /wishes/add because of where it lies.
document.addEventListener('input', ({ target }) => {
  if (target.id !== 'title') return;
  document.getElementById('left').textContent = `${target.maxLength - target.value.length} characters left`;
});
