<?php
class NotesController
{
    public function indexAction(): array
    {
        return ['notes' => $_SESSION['notes'] ?? [], 'name' => $_SESSION['user']['name'] ?? 'guest'];
    }

    public function addAction(): void
    {
        $_SESSION['notes'][] = $_POST['text'];
        setcookie('added', '1');
        setcookie('sort', 'new');
        header("Location: http://{$_SERVER['HTTP_HOST']}/notes/mine");
    }

    public function attachAction(): void
    {
        $file = $_FILES['file'];
        echo "PHP got {$_POST['title']}: {$file['name']} ", hash_file('sha256', $file['tmp_name']);
    }

    public function slowAction(): void
    {
        sleep(30);
    }
}
