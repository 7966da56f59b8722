<?php
define('APPLICATION_PATH', dirname(__DIR__) . '/application');
require APPLICATION_PATH . '/../library/stand-in.php';

$application = new Zend_Application('production', APPLICATION_PATH . '/configs/application.ini');
$application->bootstrap()->run();
