// Templates of our own. What ZF1 printed for each is in convert-recorded.json.

export const data = {
  title: 'Tea & <cake>',
  item: 'of the view',
  zero: '0',
  half: 2.5,
  rows: [
    { id: 1, name: 'Ann' },
    { id: 2, name: 'Bob' },
  ],
  sizes: { s: 'Small', l: 'Large' },
};

export const scripts = {
  row: '<i><?= $this->name ?>|<?= $this->title ?></i>',
  inner: '<?= $this->item ?>,<?= $this->late ?><?php $own = "inner"; $this->back = "back" ?>',
};

/** These print the same bytes. */
export const exact = {
  newlines:
    '<ul>\n  <?php foreach ($this->rows as $k => $row): ?>\n  <li><?= $k ?>\n    <?= $row["name"] ?>\n\n</li>\n  <?php endforeach ?>\n</ul>\n',
  block:
    '<?php\n// Sums\n$sum = 0;\n\nforeach ($this->rows as $row) {\n    $sum += $row["id"]; /* more */\n    echo " <b>$row[name]</b> ";\n    if ($sum > 1)\n        echo "\\n";\n    else\n        echo "-";\n}\necho $sum;\n?>\n end',
  delimiters: '{{ a }} {% b {<?= "%}" . $this->zero ?>} <?php $x = "%} {{ \'\\"\\\\"; echo $x ?>',
  heredoc: '<?php echo <<<T\n  a {$this->rows[0]["name"]}\n   b\n  T;\n$s = <<<\'T\'\n$x\\n\nT;\necho $s;',
  names:
    '<?php $item = "local"; $empty = 1; echo $item, $this->item, $empty, $this->size, $this->blank; if ($this->zero) $title = 1; echo $title;',
  afterLoop:
    '<?php foreach ($this->rows as $row) { } echo $row["name"]; foreach (array(1, 2) as $n) { $n *= 2; echo $n; }',
  counting:
    '<?php for ($i = 0; $i < count($this->rows); $i++) echo $i; for ($i = 0; $i < $this->half; $i++) echo $i; for ($i = 6; $i >= 0; $i -= 3) echo $i;',
  switches:
    '<?php foreach (array(1, 2, 3, 4, 5) as $n) { switch ($n) { case 1: echo "a"; case 2: echo "b"; break; default: echo "d"; break; case 3: continue 2; case "4": if ($n) break; echo "x"; } echo ","; }',
  steps:
    '<?php foreach (array(true, null, "", "az", "Z9", "a-z", "9z", "x!", "1.5", "5 x", 2) as $v) { $up = $v; $up++; $down = $v; $down--; echo "$up,$down;"; }',
  early: 'a<?php if (!$this->rows) return; ?>b<?php if ($this->rows) { echo "c"; return; } ?>d',
  arrays:
    '<?php $a = array(); $a[] = 1; $a["k"]["j"] = 2; $i = 0; echo count($a), $a["k"]["j"], $i++, ++$i; if ($n = count($a)) printf("%03d", $n);',
  truth:
    '<?= $this->zero ?: "no" ?><?= $this->none ?? "unset" ?><?= empty($this->zero) ? "e" : "" ?><?= isset($this->none) ?><?= !$this->zero && (1 || 0) ?><?= 7 / 2 ?>',
  partials:
    '<?= $this->partial("row.phtml", array("name" => "N")) . $this->partialLoop("row.phtml", $this->rows) ?><?= $this->partial("row.phtml", $this->rows[1]) ?>',
  render:
    '<?php $item = "local"; $own = "outer"; $this->late = "late"; $name = "inner"; echo $this->render($name . ".phtml"), $own, $this->back;',
  placeholders:
    '<?php $this->placeholder("p")->setSeparator("<hr>")->append("<b>"); $this->placeholder("p")->captureStart() ?>\nx<?= $this->title ?><?php $this->placeholder("p")->captureEnd(); echo $this->placeholder("p");',
  title:
    '<?php $this->headTitle($this->title); $this->headTitle()->prepend("Site"); echo $this->headTitle()->setSeparator(" - "), $this->escape($this->title);',
  cycle: '<?php foreach (array(1, 2, 3) as $n) echo $this->cycle(array("odd", "even"))->next();',
  urls: '<?php $base = $this->baseUrl(); echo "[$base]", $this->baseUrl("a?b&c"), $this->translate("%s of %02d", "a", 2);',
};

/** These print the same elements. */
export const sameTree = {
  head: '<?php $this->doctype("XHTML1_STRICT"); $this->headLink()->appendStylesheet("/a.css")->prependStylesheet("/b.css", "print")->appendAlternate("/f", "application/rss+xml", "F"); $this->headMeta("k", "keywords")->appendHttpEquiv("refresh", "3"); echo $this->headLink(), $this->headMeta(), $this->headScript()->appendFile("/a.js")->offsetSetFile(9, "/z.js")->prependFile("/b.js");',
  fields:
    '<?= $this->formText("a[b]", $this->title, array("size" => 3)), $this->formHidden("h", 1), $this->formPassword("p", "x"), $this->formTextarea("t", "x"), $this->formSubmit("s", "Go"), $this->formLabel("a", "A"), $this->formFile("f"), $this->formButton("b", "B"), $this->formCheckbox("c", "y") ?>',
  choices:
    '<?= $this->formSelect("s", "l", null, $this->sizes), $this->formSelect("n", 2, null, array(2 => "b", 1 => "a")), $this->formSelect("i", 1, null, array("x", "y")), $this->formRadio("r", "s", null, $this->sizes), $this->htmlList($this->sizes, true) ?>',
};
