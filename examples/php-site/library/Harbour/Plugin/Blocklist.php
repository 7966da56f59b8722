<?php
class Harbour_Plugin_Blocklist extends Zend_Controller_Plugin_Abstract
{
    public function preDispatch()
    {
        if (str_contains($_SERVER['HTTP_USER_AGENT'] ?? '', 'BadBot')) {
            http_response_code(403);
            exit;
        }
    }
}
