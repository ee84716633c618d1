rules:
  # The workflows use only GitHub's own actions and the official Rust image, by their version tags.
  unpinned-uses:
    config:
      policies:
        actions/*: ref-pin
  unpinned-images:
    ignore: [ci.yml]
