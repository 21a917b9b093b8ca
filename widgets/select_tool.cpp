#include "mortise/widgets/select_tool.h"

#include "mortise/widgets/viewport.h"

namespace mortise {
namespace {

class SelectTool : public Tool {
public:
    explicit SelectTool(Workbench& bench) : bench_(bench) {}

    QString name() const override { return "select"; }
    QString hint() const override {
        return "Drag to orbit  ·  Right-drag to pan  ·  Scroll to zoom  ·  Click to select";
    }

    void click(const Pointer& pointer) override {
        const bool toggle = pointer.modifiers & (Qt::ControlModifier | Qt::ShiftModifier);
        Selection selection = toggle ? *bench_.editor.selection : Selection();
        if (const std::optional<Hit> hit = pointer.viewport.pick(pointer.place)) {
            const std::string& path = (*bench_.stage.picture)->scene->regions[hit->part].path;
            if (std::erase(selection, path) == 0) selection.push_back(path);
        }
        bench_.editor.selection.set(std::move(selection));
    }

private:
    Workbench& bench_;
};

} // namespace

std::shared_ptr<Tool> make_select_tool(Workbench& bench) {
    return std::make_shared<SelectTool>(bench);
}

} // namespace mortise
