<?php
class BoatsController extends Zend_Controller_Action
{
    public function indexAction()
    {
        $this->view->boats = [
            ['name' => 'Salt & Pepper', 'fee' => 1250],
            ['name' => 'Puffin', 'fee' => 0],
        ];
    }
}
