<?php
// A front controller in ZF1's manner, with no framework behind it.
define('APPLICATION_PATH', dirname(__DIR__) . '/application');
require APPLICATION_PATH . '/Bootstrap.php';
(new Bootstrap())->run();
