mortise_layer(edit
    SOURCES display_list.cpp editor.cpp framing.cpp view.cpp
    PUBLIC mortise_boolean mortise_io)
