#include "mortise/api/content.h"
#include "mortise/commands/interpreter.h"
#include "mortise/io/database_file.h"
#include "mortise/model/hierarchy.h"

namespace mortise::api {
namespace {

/// A library must not write to its program's terminal.
class Listener : public Frontend {
public:
    void print(std::string_view text) override { printed += text; }
    void warn(std::string_view message) override { warnings.emplace_back(message); }

    std::string printed;
    std::vector<std::string> warnings;
};

} // namespace

Model::Model() : content_(std::make_shared<Content>(Content{new_database()})) {}

Model Model::open(const std::string& path) {
    LoadedDatabase loaded = publicly([&] { return read_database(path); });
    Model model;
    model.content_ = std::make_shared<Content>(Content{loaded.database, loaded.warnings});
    return model;
}

std::vector<std::string> Model::save(const std::string& path) const {
    return publicly([&] { return write_database(content_->database, path); });
}

std::vector<std::string> Model::names() const {
    std::vector<std::string> names;
    for (const ObjectPtr& object : content_->database.objects())
        if (!object->hidden() && object->name() != global_name) names.push_back(object->name());
    return names;
}

std::vector<std::string> Model::tops() const {
    return mortise::tops(content_->database);
}

std::vector<std::string> Model::warnings() const {
    return content_->warnings;
}

std::string Model::run(const std::string& script) {
    Listener listener;
    Editor editor(listener);
    editor.open(content_->database, {});
    const Reply reply = Interpreter(editor).run(script);
    if (!reply.ok) throw Error(reply.text);
    if (const auto& pending = editor.document.pending())
        throw Error('"' + pending->label() + "\" was neither accepted nor rejected");
    content_ = std::make_shared<Content>(Content{editor.document.database(), listener.warnings});
    return listener.printed + reply.text;
}

} // namespace mortise::api
