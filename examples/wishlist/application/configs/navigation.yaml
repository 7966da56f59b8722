- label: All wishes
  controller: wishes
  pages:
    - { label: One wish, route: wish, visible: false }
- { label: Add a wish, controller: wishes, action: add }
- { label: Admin, module: admin, resource: admin }
- { label: Audit trail, module: audit, resource: admin }
