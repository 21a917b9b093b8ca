#pragma once

#include "mortise/edit/deviation.h"
#include "mortise/model/quantity.h"
#include "mortise/widgets/workbench.h"

#include <QDialog>
#include <array>

class QCheckBox;
class QComboBox;
class QLabel;
class QPushButton;

namespace mortise {

class QuantityField;

struct TolerancePreset {
    const char* name;
    double relative;
    double normal;

    bool matches(const Tolerance& tolerance) const {
        return tolerance == Tolerance{0, relative, normal, tolerance.distance};
    }
};
inline constexpr std::array<TolerancePreset, 4> tolerance_presets{
    {{"Coarse: 1% of each primitive", 0.01, 0},
     {"Medium: 1% and 10°", 0.01, 10},
     {"Fine: 1% and 4°", 0.01, 4},
     {"Very fine: 0.1% and 2°", 0.001, 2}}};

/// Tries tolerances on the selection, or on all that is shown, before they are given to the editor.
/// It is modeless, and deletes itself when it closes.
class ToleranceDialog : public QDialog {
public:
    ToleranceDialog(Workbench& bench, QWidget* parent);

    void done(int result) override;

protected:
    void keyPressEvent(QKeyEvent* event) override;

private:
    struct Switch {
        double Tolerance::* member;
        double factor; ///< from the member to what the field holds
        QCheckBox* box = nullptr;
        QuantityField* field = nullptr;
        QLabel* governs = nullptr;
    };
    struct Settings {
        Tolerance tolerance;
        double facet_limit;

        bool operator==(const Settings&) const = default;
    };
    class Legend;

    QLayout* make_fields();
    QLayout* make_findings();
    QLayout* make_buttons();
    QuantityField* make_field(const char* name, Dimension dimension, double most);
    Settings wanted() const;
    Settings present() const;
    void show_settings(const Settings& settings);
    bool commit_fields();
    void apply(const Settings& settings);
    void renew();
    JobQueue::Work preview_work();
    void show_forecast(const FacetForecast& chosen, const FacetForecast& all, bool previewing);
    void show_deviation(const Deviation& deviation, const std::string& failure);
    QString length_text(double millimetres) const;

    Workbench& bench_;
    const Settings original_;
    Settings known_; ///< the editor's, as last seen
    std::array<Switch, 3> switches_{
        {{&Tolerance::absolute, 1}, {&Tolerance::relative, 100}, {&Tolerance::normal, 1}}};
    QComboBox* presets_ = nullptr;
    QuantityField* distance_ = nullptr;
    QuantityField* limit_ = nullptr;
    QLabel* refusal_;
    QLabel* subject_ = nullptr;
    QLabel* facets_ = nullptr;
    QLabel* error_ = nullptr;
    QCheckBox* mapped_ = nullptr;
    Legend* legend_ = nullptr;
    QLabel* warning_ = nullptr;
    QPushButton* insist_ = nullptr;
    QPushButton* accept_ = nullptr;
    QPushButton* apply_ = nullptr;
    double needed_limit_ = 0; ///< zero unless the limit is in the way
    bool counted_ = false;    ///< the forecast that is shown is of the present values
    bool insisted_ = false;   ///< the user wants a preview of however many facets
    std::optional<RenewedJob> previewing_;
    std::vector<Subscription> subscriptions_;
};

} // namespace mortise
