#pragma once

#include "mortise/widgets/catalogue.h"
#include "mortise/widgets/property_rows.h"
#include "mortise/widgets/workbench.h"

#include <QScrollArea>
#include <QVariantMap>

class QVBoxLayout;

namespace mortise {

/// The properties of the selection, to be read and changed, and the facts about it.
class Inspector : public QScrollArea {
public:
    Inspector(Workbench& bench, const Catalogue& catalogue, Attempt attempt);

    /// By the id of a section, whether it is folded; for those that the user has folded or opened.
    QVariantMap folds;

protected:
    bool event(QEvent* event) override;

private:
    class SectionView;

    void reread();
    JobQueue::Work reading_work();
    JobQueue::Work measuring_work();
    void attempt(const std::string& command);
    void show_sheet(bool same_subject);
    void order_tabs();

    Workbench& bench_;
    const Catalogue& catalogue_;
    Attempt attempt_;
    QLabel* heading_;
    QLabel* kind_;
    QVBoxLayout* column_;
    std::vector<SectionView*> sections_;

    PropertySheet sheet_;
    Selection subject_;
    std::vector<PropertySection> facts_;
    bool out_of_date_ = false; ///< something has changed since the sheet's job began
    bool attempting_ = false;
    RenewedJob reading_;
    RenewedJob measuring_;
    std::vector<Subscription> subscriptions_;
};

} // namespace mortise
