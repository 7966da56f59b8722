// Mistakes that a careless user would make. Each is [template, right text, wrong text], and belongs on that text's line.
const wishes = 'views/scripts/wishes';
const boats = 'views/scripts/boats';
const layout = 'layouts/scripts/layout';
const admin = 'modules/admin/views/scripts/index/index';

export const inExample = {
  'unknown variable or property': [
    [`${wishes}/show`, '<h1>{{ wish.title }}', '<h1>{{ wish.titel }}'],
    [`${wishes}/show`, 'content: wish.note', 'content: wish.description'],
    [`${wishes}/show`, '{% if user == wish.owner %}', '{% if usr == wish.owner %}'],
    [`${wishes}/show`, 'default: noDetails', 'default: no_details'],
    [`${wishes}/show`, '{% if wish.pictureType %}', '{% if wish.picture_type %}'],
    [`${wishes}/card`, 'wish.note | truncate', 'wish.notes | truncate'],
    [`${wishes}/card`, 'wish.reserver and', 'wish.reservedBy and'],
    [`${wishes}/index`, 'list.wishes.size', 'list.wishes.count'],
    [`${wishes}/list`, '<h1>{{ heading }}', '<h1>{{ title }}'],
    [`${wishes}/list`, 'wishes.items == empty', 'wishes.rows == empty'],
    [`${wishes}/count`, '{{ count |', '{{ total |'],
    [`${wishes}/add`, '{% form form,', '{% form wishForm,'],
    ['views/scripts/mail/reset', '{{ token }}', '{{ resetToken }}'],
    ['views/scripts/error/error', '{{ message | t }}', '{{ error.message | t }}'],
    ['views/scripts/auth/login', '<div class="panel">', '<div class="panel">{{ form.errors.pasword | first }}'],
    [layout, "'theme', otherTheme", "'theme', othertheme"],
    [layout, '{{ content }}', '{{ contents }}'],
    [admin, '<td>{{ wish.owner }}', '<td>{{ wish.owner.name }}'],
  ],
  'loop over what is not a list': [
    ['views/scripts/auth/sign-up', '<div class="panel">', '{% for field in form %}{{ field.label }}{% endfor %}<div>'],
    [`${wishes}/show`, '<details>', '<details>{% for line in wish.note %}{{ line }}{% endfor %}'],
    [`${wishes}/list`, '{% pagination_control wishes %}', '{% for wish in wishes %}{{ wish.title }}{% endfor %}'],
  ],
  'printed object': [
    [`${wishes}/show`, '{% head_title wish.title %}', '{% head_title wish %}'],
    [`${wishes}/index`, '<section>', '<section>{{ list.wishes | join: ", " }}'],
    ['views/scripts/password/forgot', "{% form form, submit: 'Mail me a link' %}", '{{ form }}'],
  ],
  'member that templates cannot reach': [
    [`${wishes}/show`, '<article class="wish">', '<article class="wish">{{ wish.title.toUpperCase }}'],
    [`${wishes}/list`, '<div class="heading">', '<div class="heading">{{ wishes.items.reverse }}'],
  ],
  'missing partial': [
    [`${wishes}/list`, "render 'wishes/cards'", "render 'cards'"],
    [layout, "{% placeholder 'hint' %}", "{% include 'partials/hint' %}"],
  ],
  'unknown route': [
    [`${wishes}/index`, "url 'list'", "url 'lists'"],
    [`${wishes}/show`, "'wish' | url: id", "'wishes' | url: id"],
  ],
  'route variable that was left out': [
    [`${wishes}/card`, "url 'wish', id: wish.id", "url 'wish'"],
    [`${wishes}/show`, "url 'list', owner: wish.owner", "url 'list'"],
    [admin, "url 'wish', id: wish.id", "url 'wish'"],
    [layout, "url 'list', owner: user", "url 'list'"],
  ],
};

export const inScaffold = {
  'unknown variable or property': [
    [`${boats}/index`, '{{ boat.length }}', '{{ boat.lenght }}'],
    [`${boats}/index`, 'boats.totalItemCount == 0', 'boats.total == 0'],
    [`${boats}/index`, '{% if boat.sunk %}', '{% if boats.sunk %}'],
    [`${boats}/index`, "label: 'Notes'", "lable: 'Notes'"],
    [`${boats}/show`, '{{ boat.launched }}', '{{ boat.launchedAt }}'],
    [`${boats}/add`, '<h1>Add boat</h1>', '<h1>Add {{ ship.name }}</h1>'],
    [`${boats}/edit`, '<h1>Edit boat</h1>', '<h1>{{ form.fields.nmae.label }}</h1>'],
    [`${boats}/sort-heading`, 'direction=desc">{{ label }}', 'direction=desc">{{ heading }}'],
    [layout, '">{{ site }}', '">{{ siteName }}'],
  ],
  'loop over what is not a list': [
    [`${boats}/index`, '<h1>Boats</h1>', '{% for page in boats.pageCount %}{{ page }}{% endfor %}'],
    [`${boats}/show`, '<dl>', '<dl>{% for b in boat %}{{ b.name }}{% endfor %}'],
  ],
  'printed object': [
    [`${boats}/delete`, '{{ boat.name }}', '{{ boat }}'],
    [`${boats}/edit`, "{% form form, submit: 'Save' %}", '{{ form.fields.name }}'],
  ],
  'member that templates cannot reach': [[`${boats}/show`, '{{ boat.length }}', '{{ boat.length.toFixed }}']],
  'missing partial': [
    [`${boats}/index`, "'boats/sort-heading', column: 'sunk'", "'boats/sort_heading', column: 'sunk'"],
  ],
  'unknown route': [[`${boats}/delete`, '{% base_url %}/boats/show/id/{{ boat.id }}', "{% url 'boat', id: boat.id %}"]],
};
