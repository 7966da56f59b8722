<?php
class IndexController extends Zend_Controller_Action
{
    public function indexAction()
    {
        $this->view->office = 'Quay 4';
    }
}
