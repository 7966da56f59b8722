<?php
class AuthController
{
    public function loginAction(): ?array
    {
        if (($_POST['password'] ?? '') !== 'sesame') return [];
        // The session keeps its id, so the cookies alone do not tell Forecourt that anything has changed.
        $_SESSION['user'] = ['name' => $_POST['name'], 'role' => $_POST['name'] === 'ann' ? 'admin' : 'member'];
        $back = $_GET['return'] ?? '';
        header('Location: ' . (preg_match('~^/\w[\w/]*$~D', $back) ? $back : '/notes/mine'), true, 303);
        return null;
    }

    public function logoutAction(): void
    {
        unset($_SESSION['user']);
        header('Location: /auth/login');
    }

    public function identityAction(): void
    {
        header('Content-Type: application/json');
        echo json_encode($_SESSION['user'] ?? null);
    }
}
