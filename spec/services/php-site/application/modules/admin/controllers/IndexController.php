<?php
class IndexController
{
    public function indexAction(): void
    {
        http_response_code(isset($_SESSION['user']) ? 200 : 403);
        echo "PHP's own check";
    }
}
