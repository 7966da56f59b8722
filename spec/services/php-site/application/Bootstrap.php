<?php
class Bootstrap
{
    public function run(): void
    {
        $path = explode('/', trim(parse_url($_SERVER['REQUEST_URI'], PHP_URL_PATH), '/'));
        $folder = $path[0] === 'admin' ? '/modules/' . array_shift($path) : '';
        [$controller, $action] = $path + ['index', 'index'];
        $class = ucfirst($controller) . 'Controller';
        $file = APPLICATION_PATH . "$folder/controllers/$class.php";
        if (ctype_alpha($controller) && is_file($file)) require $file;
        if (!method_exists($class, "{$action}Action")) {
            http_response_code(404);
            exit('PHP has no such page');
        }
        session_start();
        $view = (new $class())->{"{$action}Action"}();
        if ($view !== null) require APPLICATION_PATH . '/layouts/scripts/layout.phtml';
    }
}
