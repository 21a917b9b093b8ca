#pragma once

#include "mortise/edit/facet_edit.h"
#include "mortise/widgets/workbench.h"

#include <memory>
#include <optional>

namespace mortise {

/// What the facet tool and its panel work on: the selected solid, which of its facets are picked,
/// and the edit being tried. Solids are read and edited in jobs. It announces every change through
/// the toolbox's signal.
class FacetSession : public std::enable_shared_from_this<FacetSession> {
public:
    struct Subject {
        std::string path; ///< empty if nothing faceted is selected
        ObjectPtr object;
        Mat4 world_from_solid = Mat4::Identity();
        bool hollow = false; ///< it is subtracted

        bool operator==(const Subject&) const = default;
    };

    explicit FacetSession(Workbench& bench) : bench_(bench), editor_(bench.editor) {}
    FacetSession(const FacetSession&) = delete;
    FacetSession& operator=(const FacetSession&) = delete;
    ~FacetSession();

    /// Follows the selection from now on.
    void begin();

    const Subject& subject() const { return subject_; }
    /// What is selected, if it is not faceted but could be made so; otherwise null.
    const ObjectPtr& convertible() const { return convertible_; }
    void convert();
    /// Why the last edit was refused or held back, or the solid cannot be read.
    const std::string& problem() const { return problem_; }
    double unit() const { return millimetres_per_unit(editor_.document.database()); }

    /// Null until it has been read, and again from an edit until its result has.
    const FacetSolid* solid() const { return solid_.get(); }
    /// In the order in which they were picked.
    const std::vector<Facet>& picked() const { return picked_; }
    void pick(std::vector<Facet> facets);
    /// The edit that is being tried, or has just been made; null if there is none.
    const FacetOutcome* outcome() const { return trial_ ? &trial_->outcome : nullptr; }

    /// What dragging a face does: push, extrude or inset.
    FacetEdit::Verb mode() const { return mode_; }
    void set_mode(FacetEdit::Verb mode);
    bool folds = false; ///< see FacetEdit::fold

    /// Whether the verb suits what is picked.
    bool can(FacetEdit::Verb verb) const;
    /// Shows the edit as soon as it can. If it is refused, the last one that was not stays.
    void try_out(FacetEdit edit);
    /// Makes the edit that is shown by then; if `exactly`, only if that is the last one tried.
    void commit(bool exactly);
    void perform(FacetEdit edit);
    /// Drops the edit that is being tried.
    void withdraw();

private:
    using Drawing = std::array<std::shared_ptr<const Marks>, 2>;
    struct Trial {
        FacetEdit edit;
        FacetOutcome outcome;
        PrimitivePtr primitive;
        Drawing drawing;
    };

    void follow();
    void load(Subject subject);
    void start_trial();
    void end_trial(const std::shared_ptr<const Trial>& trial, const std::string& refusal);
    void finish();
    void draw(const Drawing& drawing);
    void announce() const { bench_.tools.changed.notify(); }

    Workbench& bench_;
    Editor& editor_;
    Subject subject_;
    ObjectPtr convertible_;
    std::string problem_;
    FacetEdit::Verb mode_ = FacetEdit::Verb::push;

    std::shared_ptr<const FacetSolid> solid_;
    Drawing drawing_;
    std::vector<Facet> picked_;
    /// The solid and the facets whose counterparts are to be picked in the next that is read.
    std::pair<std::shared_ptr<const FacetSolid>, std::vector<Facet>> to_carry_;

    std::optional<FacetEdit> waiting_;
    std::shared_ptr<const Trial> trial_;
    std::shared_ptr<const PendingEdit> preview_;
    std::optional<bool> committing_; ///< whether exactly
    bool is_trying_ = false;
    bool was_refused_ = false;
    // A job that began under another number is of no more use.
    int load_number_ = 0;
    int gesture_number_ = 0;
    std::vector<Subscription> subscriptions_;
};

} // namespace mortise
