title: Cycloidal Gearing
author: The cycloidlib contributors
copyright: "2026"
only_build_toc_files: true
# Without these, the build would find and execute the notebooks inside .venv.
exclude_patterns: [_build, ".*", "**/.*", build, venv, cycloidlib, tests]
execute:
  timeout: 300
  stderr_output: error
parse:
  myst_enable_extensions: [amsmath, colon_fence, deflist, dollarmath]
sphinx:
  extra_extensions: [sphinx.ext.autodoc, sphinx-mathjax-offline]
  local_extensions:
    book_hooks: book/_ext
    book_kernels: tools
  recursive_update: true
  config:
    autodoc_default_options: {members: true}
    autodoc_member_order: bysource
    autodoc_typehints: none
    toc_object_entries_show_parents: hide
    html_static_path: [book/_static]
    html_css_files: [book.css]
    html_js_files: [explorer.js, downloads.js, arrival.js]
    templates_path: [book/_ext/templates]
    html_theme_options:
      navbar_persistent: []  # the phone menu does not open otherwise
    myst_heading_anchors: 3
    nb_execution_in_temp: true  # as a downloaded chapter runs
    nb_execution_mode: force
    nb_execution_raise_on_error: true
    nb_execution_show_tb: true
    nb_ipywidgets_js: {}
    nb_merge_streams: true
    nb_render_markdown_format: myst
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
