<?php
// The least that this site needs of ZF1's classes. A real site has the framework here.
spl_autoload_register(function ($class) {
    foreach ([APPLICATION_PATH, APPLICATION_PATH . '/controllers', __DIR__] as $folder) {
        $file = "$folder/" . strtr($class, '_', '/') . '.php';
        if (is_file($file)) require $file;
    }
});

class Zend_Application_Bootstrap_Bootstrap {}
class Zend_Controller_Plugin_Abstract {}

class Zend_Controller_Action
{
    public function __construct(public Zend_View $view) {}
}

class Zend_Controller_Front
{
    public static array $plugins = [];
    public static function getInstance() { return new self(); }
    public function registerPlugin($plugin) { self::$plugins[] = $plugin; }
}

#[AllowDynamicProperties]
class Zend_View
{
    public function escape($text) { return htmlspecialchars((string) $text, ENT_COMPAT); }
    public function layout() { return $this; }

    public function show($file)
    {
        ob_start();
        include APPLICATION_PATH . "/$file.phtml";
        return ob_get_clean();
    }
}

class Zend_Application
{
    public function bootstrap()
    {
        (fn () => $this->_initPlugins())->call(new Bootstrap());
        return $this;
    }

    public function run()
    {
        $path = array_filter(explode('/', trim(strtok($_SERVER['REQUEST_URI'], '?'), '/')));
        [$controller, $action] = $path + ['index', 'index'];
        $class = ucfirst($controller) . 'Controller';
        if (!ctype_alpha($controller) || !method_exists($class, "{$action}Action")) return http_response_code(404);
        foreach (Zend_Controller_Front::$plugins as $plugin) $plugin->preDispatch();
        $view = new Zend_View();
        (new $class($view))->{"{$action}Action"}();
        $view->content = $view->show("views/scripts/$controller/$action");
        echo $view->show('layouts/scripts/layout');
    }
}
