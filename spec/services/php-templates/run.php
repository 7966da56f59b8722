<?php
// Renders each template in a JSON list from standard input, and prints a JSON list of the outputs in base64.
// A template that throws gives null.

class View
{
    private $variables;

    public function __construct(array $variables) { $this->variables = $variables; }
    public function __get($name) { return $this->variables[$name] ?? null; }
    public function __isset($name) { return isset($this->variables[$name]); }

    /** As in ZF1, except that a broken character does not empty the text. */
    public function escape($value)
    {
        return htmlspecialchars($value, ENT_COMPAT | ENT_SUBSTITUTE);
    }

    public function run() { eval("?>\n" . func_get_arg(0)); }
}

error_reporting(0);
date_default_timezone_set($argv[1]);
$outputs = [];
foreach (json_decode(stream_get_contents(STDIN), true) as $case) {
    ob_start();
    try {
        (new View($case['variables']))->run($case['source']);
        $outputs[] = base64_encode(ob_get_contents());
    } catch (ParseError $error) {
        fwrite(STDERR, $error->getMessage() . "\n" . $case['source']);
        exit(1);
    } catch (Throwable $error) {
        $outputs[] = null;
    }
    ob_end_clean();
}
echo json_encode($outputs);
