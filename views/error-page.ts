/** The page for applications that have none. With no layout around it, it is a whole document. */
export const errorPage = `{% if standalone %}<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{{ title }}</title>
</head>
<body>
{% endif %}<h1>{{ title }}</h1>
<p>{{ message }}</p>
{% if details %}<pre>{{ details }}</pre>
{% endif %}{% if standalone %}</body>
</html>
{% endif %}`;
