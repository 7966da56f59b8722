<?php
class Bootstrap extends Zend_Application_Bootstrap_Bootstrap
{
    protected function _initPlugins()
    {
        Zend_Controller_Front::getInstance()->registerPlugin(new Harbour_Plugin_Blocklist());
    }
}
