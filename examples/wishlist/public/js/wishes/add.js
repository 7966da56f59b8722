// Joins /wishes/add because of where it lies.
document.addEventListener('input', ({ target }) => {
  if (target.id !== 'form-title') return;
  document.getElementById('form-title--hint').textContent = `${target.maxLength - target.value.length} characters left`;
});
